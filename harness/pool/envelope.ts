/** What travels between the threads beside a task. */
import type { MessagePort } from 'node:worker_threads';
import type { Configuration } from '../compilers/matrix.ts';
import type { TaskName, Tasks } from './tasks.ts';

export interface Envelope<Name extends TaskName = TaskName> {
  name: Name;
  request: Tasks[Name]['request'];
  matrix: Configuration[];
  /** The configurations whose compiler has killed a worker on this task. */
  deadly: string[];
  /** The worker writes here which configuration it is compiling, counting from 1, or else 0. */
  compiling: Int32Array;
  compileTimeoutMs: number;
  port: MessagePort;
}

/** An `EnvironmentError` as an answer, because a thrown error loses its class between threads. */
export interface Obstacle {
  obstacle: string;
}

export interface WorkerSettings {
  /** Whether revm takes the read-only calls. */
  batches: boolean;
  /** Set to 1 when shrinking must end with what it has. */
  stop: Int32Array;
}
