/** Bad input or a job that cannot be done. The message is shown to the user as it is: name the cause and the cure. */
export class InputError extends Error {
  override name = 'InputError'
}

/** A wrong option or setting. The command line exits with 2. */
export class UsageError extends InputError {
  override name = 'UsageError'
}

/** The data may be sound, but do not say how they were scanned. A scan file, which the set-up form writes, cures it. */
export class NeedsSetUp extends InputError {
  override name = 'NeedsSetUp'

  constructor(cause: string) {
    super(`${cause} Describe the data in the app's set-up form or in a scan.json (see docs/formats/scan-files.md).`)
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** Takes a sentence for the report and the screen, where a job can go on. */
export type Warn = (sentence: string) => void
