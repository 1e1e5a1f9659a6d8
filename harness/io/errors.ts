/** Bad usage or input; exit code 2. The message names the cause and the way out. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

/** soldiff could not do the job it was given; exit code 3. */
export class EnvironmentError extends Error {
  override readonly name = 'EnvironmentError';
}
