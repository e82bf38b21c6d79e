import { sum } from '../numbers'

/** Sums that are wanted only later, such as the subsets' costs. To wait for each at once would leave a card idle. */
export class DeferredSum {
  private readonly terms: Promise<number>[] = []

  add(term: Promise<number>): void {
    // A job that ends early never asks for the total. A failed device fails its later calls too.
    term.catch(() => undefined)
    this.terms.push(term)
  }

  async total(): Promise<number> {
    return sum(await Promise.all(this.terms))
  }
}
