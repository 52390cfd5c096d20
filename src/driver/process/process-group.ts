import { type ChildProcess, type StdioOptions, spawn } from 'node:child_process';
import { once } from 'node:events';

const HAS_GROUPS = process.platform !== 'win32';
/** The shell's input closes when this process dies, however it dies. */
const WATCHER = 'read _; kill -TERM "-$0" && sleep 1 && kill -KILL "-$0"';

export interface Program {
  readonly file: string;
  readonly args: readonly string[];
  /** `file` is a command line. */
  readonly shell?: boolean;
  /** In place of this process's. */
  readonly env?: NodeJS.ProcessEnv;
}

/** A program and all that it starts. None of it outlives this process, even after kill -9. */
export class ProcessGroup {
  readonly leader: ChildProcess;
  /** How the leader ended, as a phrase. It resolves once the whole group has been killed. */
  readonly ended: Promise<string>;
  #isOver = false;

  constructor({ file, args, shell, env }: Program, stdio: StdioOptions) {
    const leader = spawn(file, args, { stdio, shell, env, detached: HAS_GROUPS, windowsHide: true });
    const watcher =
      HAS_GROUPS && leader.pid !== undefined
        ? spawn('/bin/sh', ['-c', WATCHER, `${leader.pid}`], {
            stdio: ['pipe', 'ignore', 'ignore'],
            detached: true,
          })
        : undefined;
    const watcherEnded = watcher && once(watcher, 'exit').catch(() => {});
    this.leader = leader;
    this.ended = once(leader, 'exit')
      .then(([code, signal]) => (signal ? `on ${signal}` : `with status ${code}`))
      .catch((error: Error) => `at once: ${error.message}`)
      .finally(async () => {
        this.#signal('SIGKILL');
        this.#isOver = true;
        watcher?.kill('SIGKILL');
        await watcherEnded;
      });
  }

  /** Gives it `patience` ms to end by itself, and half a second after SIGTERM, which docker and ssh pass on. */
  async stop(patience: number): Promise<void> {
    const timers = [
      setTimeout(() => this.#signal('SIGTERM'), patience),
      setTimeout(() => this.#signal('SIGKILL'), patience + 500),
    ];
    await this.ended;
    timers.forEach(clearTimeout);
  }

  #signal(name: NodeJS.Signals): void {
    const { pid } = this.leader;
    if (pid === undefined || this.#isOver) return;
    try {
      process.kill(HAS_GROUPS ? -pid : pid, name);
    } catch {
      // Nobody is left in the group.
    }
  }
}
