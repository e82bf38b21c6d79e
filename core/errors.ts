/** Bad input or a job that cannot be done. The message is shown to the user as it is: name the cause and the cure. */
export class InputError extends Error {
  override name = 'InputError'
}

/** A wrong option or setting. The command line exits with 2. */
export class UsageError extends InputError {
  override name = 'UsageError'
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}
