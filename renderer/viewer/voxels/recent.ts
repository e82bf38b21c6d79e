/** Remembers the last few answers, by their questions as JSON. */
export class Recent<Value> {
  private readonly answers = new Map<string, Value>()

  constructor(private readonly most: number) {}

  async get(question: unknown, answer: () => Promise<Value>): Promise<Value> {
    const key = JSON.stringify(question)
    const value = this.answers.get(key) ?? (await answer())
    this.answers.delete(key)
    this.answers.set(key, value)
    for (const old of this.answers.keys()) if (this.answers.size > this.most) this.answers.delete(old)
    return value
  }
}
