/** English words that say nothing of a topic. In other languages, IDF gives such words little weight. */
export const STOP_WORDS: ReadonlySet<string> = new Set(
  [
    // Articles, determiners and quantities
    "an the this that these those each every either neither both all any some no none another other others such same",
    "own few several many much more most less least enough whole",
    "one two three four five six seven eight nine ten eleven twelve first third last next former latter",
    // Pronouns
    "me my mine myself we us our ours ourselves you your yours yourself yourselves he him his himself she her hers",
    "herself it its itself they them their theirs themselves who whom whose which what whoever whatever whichever",
    "anybody anyone anything everybody everyone everything nobody nothing somebody someone something",
    // Auxiliary and light verbs, and what is left of contractions
    "am is are was were be been being have has had having do does did doing done can cannot could may might must",
    "shall should will would ought become becomes became becoming seem seems seemed get go give take put made see keep",
    "ll re ve don doesn didn isn aren wasn weren hasn haven hadn couldn shouldn wouldn",
    // Prepositions
    "about above across after against along amid among amongst around as at back before behind below beneath beside",
    "besides between beyond by despite down due during except for from in inside into of off on onto out outside over",
    "per since through throughout till to toward towards under until up upon via with within without",
    // Conjunctions
    "and but or nor so yet although though because if unless whether while whilst whereas than then once when",
    "whenever where wherever whereby wherein why how however therefore thus hence moreover furthermore nevertheless",
    "otherwise meanwhile",
    // Adverbs
    "again almost alone already also always anyway anywhere else elsewhere even ever everywhere further here hereby",
    "herein indeed just mostly namely never not now nowhere often only perhaps please quite rather somehow sometimes",
    "somewhere still there thereby therein together too very well etc eg ie",
  ].flatMap((line) => line.split(" ")),
);
