const held = [];

export default {
  ".do": {
    async *lazyParse(blob) {
      const command = await blob.text();
      while (command === "loop");
      while (command === "grow") held.push(new Uint8Array(2 ** 22).fill(1));
      if (command === "exit") process.exit(3);
      yield { pageContent: command, metadata: {} };
    },
  },
};
