/**
 * Keeps a function's answers until the work at hand pauses. Finding a header asks about the same few cells many
 * times, and a cell that was kept longer would keep the whole text that it is a slice of.
 */
export function remembered<Answer extends string | boolean>(
  judge: (cell: string) => Answer,
): (cell?: string) => Answer {
  const answers = new Map<string, Answer>();
  const forget = (): void => answers.clear();
  return (cell = "") => {
    let answer = answers.get(cell);
    if (answer === undefined) {
      if (answers.size === 0) Promise.resolve().then(forget);
      answer = judge(cell);
      answers.set(cell, answer);
    }
    return answer;
  };
}
