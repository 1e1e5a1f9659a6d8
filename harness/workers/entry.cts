/**
 * The entry point of a worker thread. Piscina loads it with `require`, and Node aborts the whole process when a thread is
 * ended while `require` links an ES module. So this one file is CommonJS, and imports the rest.
 */
const thread = import('./thread.ts');

export = async (message: import('./channel.ts').TaskMessage): Promise<unknown> =>
  (await thread).perform(message);
