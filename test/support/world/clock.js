/** Virtual time. Tasks run in order of their time, and all microtasks run between two tasks. */
export class Clock {
  now = Date.UTC(2026, 5, 1);
  /** Called after each task, as a browser may paint then. */
  onPaint = () => {};
  errors = [];
  /** The latest task first. */
  #tasks = [];

  /** Returns a function that cancels the task. */
  schedule(delay, run) {
    const task = { time: this.now + Math.max(0, delay || 0), run };
    const index = this.#tasks.findLastIndex((other) => other.time > task.time);
    this.#tasks.splice(index + 1, 0, task);
    return () => (task.run = undefined);
  }

  async runNow(run) {
    try {
      run();
    } catch (error) {
      this.errors.push(error);
    }
    await new Promise(setImmediate);
    this.onPaint();
  }

  async advance(duration) {
    const end = this.now + duration;
    for (let count = 0; this.#tasks.at(-1)?.time <= end; count++) {
      if (count > 100_000) throw new Error("The pages never come to rest.");
      const task = this.#tasks.pop();
      this.now = task.time;
      if (task.run) await this.runNow(task.run);
    }
    this.now = end;
  }
}
