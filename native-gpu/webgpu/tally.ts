/** What a back end has asked of its card. */
export class Tally {
  dispatches = 0
  submits = 0
  /** Arrays and tables. The few parameters of each dispatch are left out. */
  uploads = 0
  uploadedBytes = 0
  readBacks = 0
  readBytes = 0
  /** The times that the host waited for all that it had submitted, which leaves the card idle for a round trip. */
  stalls = 0
}
