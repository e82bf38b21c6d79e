import type { Warn } from '../../base/errors'
import { sum } from '../../base/numbers'
import type { PetScan } from '../../data/pet/scan'
import type { Reader, Sinogram } from '../../data/pet/sinogram'
import { isSameTime, partOf, spanText, storedSpans, holdsSpan, type Span } from '../../data/pet/time-spans'
import { modelledRandoms, promptCounter, remembered, totalOf, type Counter } from './frame-shares'
import { smoothDelayeds } from './randoms'

type Background = PetScan['background'][number]

const isSameSpan = (a: Span, b: Span) => isSameTime(a.start, b.start) && isSameTime(a.end, b.end)

function times(values: Float32Array, factor: number): Float32Array {
  for (let at = 0; at < values.length; at++) values[at] *= factor
  return values
}

/** The factor is found when the data are first read, since that takes a pass through the counts. */
const scaled = ({ label, read, timeBin }: Background, factor: () => number): Background => ({
  label,
  read: (onto) => times(read(onto), factor()),
  timeBin: timeBin && ((onto, bin) => times(timeBin(onto, bin), factor())),
})

/** Finds each frame's own randoms and scatter, from files that have frames, or as a share of those that have none. */
class FrameBackgrounds {
  private readonly prompts: Sinogram
  private readonly stored: Span[]
  private readonly promptsIn: Counter
  private readonly delayedsIn: Counter
  /** The scan's randoms, whichever key gave them. */
  private readonly randoms?: Background
  private randomsCounter?: Counter

  constructor(
    private readonly scan: PetScan,
    private readonly frames: readonly Span[],
    private readonly warn: Warn,
  ) {
    const { scanner, background, delayeds, delayedsSource } = scan
    const prompts = (this.prompts = scan.prompts!)
    this.stored = storedSpans(prompts)
    this.promptsIn = this.overStored(promptCounter(prompts, scanner))
    this.delayedsIn = this.overStored(
      remembered((span) => (prompts.delayeds ? totalOf(partOf(prompts, span).delayeds!(scanner)) : 0)),
    )
    this.randoms = delayedsSource
      ? { label: 'delayeds', read: delayeds!, source: delayedsSource }
      : background.find(({ label }) => label === 'randoms')
  }

  /** Stored frames may have pauses between them, so they are counted one by one. */
  private overStored(count: Counter): Counter {
    const inside = (span: Span) => this.stored.filter((frame) => holdsSpan(span, frame))
    return this.prompts.within ? count : (span) => sum(inside(span).map(count))
  }

  /** Nothing for a file that has no frames. */
  private ownPart({ source }: Background, span: Span): Sinogram | undefined {
    if (source?.within) return partOf(source, span)
    if (!source?.frames) return undefined
    const alike = source.frames.length === this.prompts.frames?.length
    return partOf(source, span, alike ? this.stored : storedSpans(source, this.prompts.acquisition.frameStart ?? 0))
  }

  /** Headers often carry times that mean nothing, so they are believed only where they are those asked for. */
  private madeFor({ source }: Background): Span {
    const all = (spans: readonly Span[]) => ({ start: spans[0].start, end: spans.at(-1)!.end })
    const stated = source?.acquisition.duration && storedSpans(source, this.prompts.acquisition.frameStart ?? 0)[0]
    const asked = [all(this.frames), ...this.frames]
    return (stated && asked.find((span) => isSameSpan(span, stated))) || all(this.stored)
  }

  private hasDelayeds = () => this.delayedsIn({ start: 0, end: this.stored.at(-1)!.end }) > 0

  private randomsIn(span: Span): number {
    const { randoms, scan } = this
    if (this.hasDelayeds()) return this.delayedsIn(span)
    if (!randoms) return 0
    if (!this.randomsCounter && (randoms.source?.frames || randoms.source?.within))
      this.randomsCounter = this.overStored(
        remembered((part) => totalOf(this.ownPart(randoms, part)!.read(scan.scanner))),
      )
    this.randomsCounter ??= this.modelled(randoms)
    return this.randomsCounter(span)
  }

  private modelled(randoms: Background): Counter {
    const total = totalOf(randoms.read(this.scan.scanner))
    return modelledRandoms(this.prompts, this.promptsIn, total, this.madeFor(randoms), this.frames)
  }

  private sharingText(part: Background, whole: Span): string {
    const start = `The ${part.label} file is taken to hold the time from ${spanText(whole)}, and each frame is given its share`
    if (part === this.randoms)
      return `${start}, by ${this.hasDelayeds() ? 'its delayeds' : 'the square of its count rate'}.`
    return part.label === 'scatter' || this.hasDelayeds()
      ? `${start}. The scatter keeps one shape, which is wrong while the tracer moves. "scatter": "estimate" finds each frame’s own.`
      : `${start}, by its prompts. Randoms change faster than that, so values are biased where the count rate changes. Give "randoms" and "scatter" apart.`
  }

  of(part: Background, span: Span): Background[] {
    const own = this.ownPart(part, span)
    if (own) return [{ label: part.label, read: own.read, timeBin: part.timeBin && own.timeBin }]
    const whole = this.madeFor(part)
    if (isSameSpan(whole, span)) return [part]
    this.warn(this.sharingText(part, whole))
    const shareBy = (count: Counter) => () => (count(whole) > 0 ? Math.max(count(span) / count(whole), 0) : 0)
    const ofRandoms = shareBy((time) => this.randomsIn(time))
    if (part === this.randoms) return [scaled(part, ofRandoms)]
    const ofScatter = shareBy((time) => this.promptsIn(time) - this.randomsIn(time))
    if (part.label === 'scatter' || this.randoms || !this.hasDelayeds()) return [scaled(part, ofScatter)]
    // Randoms and scatter in one: the delayeds say how much of it is randoms, which take another share.
    const read: Reader = (onto) => smoothDelayeds(onto, partOf(this.prompts, whole).delayeds!(onto))
    return [scaled(part, ofScatter), scaled({ label: 'randoms', read }, () => ofRandoms() - ofScatter())]
  }

  delayedsOf(prompts: Sinogram, span: Span): Reader | undefined {
    const { delayeds, delayedsSource } = this.scan
    return delayeds && (delayedsSource ? this.of(this.randoms!, span)[0].read : prompts.delayeds)
  }
}

/** Each part of a scan's time as a scan of its own, with its own randoms and scatter. */
export function frameScans(scan: PetScan, frames: readonly Span[], warn: Warn): PetScan[] {
  const backgrounds = new FrameBackgrounds(scan, frames, warn)
  return frames.map((span) => {
    const prompts = partOf(scan.prompts!, span)
    const frameStart = (scan.acquisition.frameStart ?? 0) + span.start
    return {
      ...scan,
      prompts,
      acquisition: { ...scan.acquisition, frameStart, duration: span.end - span.start },
      background: scan.background.flatMap((part) => backgrounds.of(part, span)),
      delayeds: backgrounds.delayedsOf(prompts, span),
    }
  })
}
