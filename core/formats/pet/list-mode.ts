import { rounded } from '../../base/numbers'
import { planesOnto, type Sinogram } from '../../data/pet/sinogram'
import { binCount, planeCount, type Scanner } from '../../geometry/pet/scanner'
import { samplesOf } from '../arrays/samples'
import { acquisitionOf } from './header-acquisition'
import { binningOf, modelOf, MAX_SIZES, siemensSegments, timeBinsOf, type Binning } from './header-scanner'
import { absentData, type Header } from './interfile'

// Siemens' 32-bit words. Their top bits are 01 for a prompt, 00 for a delayed, and 100 for the time in milliseconds.
const KIND = { delayed: 0, prompt: 1 } as const
const TIME_TAG = 0b100
const ADDRESS = 2 ** 30 - 1
const MILLISECONDS = 2 ** 29 - 1

const WORDS_IN_A_READ = 2 ** 20

/** The file's words a block at a time, from its start or back from its end. */
function* blocksOf(header: Header, backwards = false): Generator<Uint32Array> {
  const [file, offset] = [header.dataFile(), header.offset()]
  const words = Math.floor((file.size - offset) / 4)
  for (let done = 0; done < words; done += WORDS_IN_A_READ) {
    const count = Math.min(WORDS_IN_A_READ, words - done)
    const first = backwards ? words - done - count : done
    const block = samplesOf(file.read(offset + 4 * first, 4 * count), 'uint32', false) as Uint32Array
    yield backwards ? block.reverse() : block
  }
}

/** The file's first or last time tag, in milliseconds. */
function timeTag(header: Header, which: 'first' | 'last'): number | undefined {
  for (const block of blocksOf(header, which === 'last')) {
    const tag = block.find((word) => word >>> 29 === TIME_TAG)
    if (tag !== undefined) return tag & MILLISECONDS
  }
}

/** The header may describe a longer scan than the file holds, so the time tags decide. */
function timingOf(header: Header): { frameStart: number; duration: number } | undefined {
  const [first, last] = [timeTag(header, 'first'), timeTag(header, 'last')]
  return first === undefined || last === undefined || last < first
    ? undefined
    : { frameStart: first / 1000, duration: (last - first + 1) / 1000 }
}

function histogram(header: Header, { scanner, stored }: Binning, onto: Scanner, kind: number): Float32Array {
  const planes = Int32Array.from(stored.flatMap((segment) => [...planesOnto(segment, onto)]))
  const [lines, width] = [scanner.views * scanner.bins, planeCount(onto)]
  const addresses = binCount(scanner) * timeBinsOf(header)
  const counts = new Float32Array(binCount(onto))
  let [events, strays] = [0, 0]
  for (const block of blocksOf(header)) {
    for (let at = 0; at < block.length; at++) {
      if (block[at] >>> 30 !== kind) continue
      const address = block[at] & ADDRESS
      events++
      // Where there are time bins, the delayeds have one more of their own.
      if (address >= addresses + (addresses > binCount(scanner) ? binCount(scanner) : 0)) strays++
      else counts[(address % lines) * width + planes[Math.floor(address / lines) % planes.length]]++
    }
  }
  if (strays > events / 1000)
    header.refuse(
      `${strays} of its ${events} events lie outside the sinogram, so its data are damaged or of another scanner`,
    )
  return counts
}

export function listModeOf(header: Header): Sinogram {
  const bits = header.number('LM event and tag words format (bits)') ?? 32
  if (bits !== 32) header.refuse(`its list mode has ${bits}-bit words, and Sinoptic reads those of 32 bits`)
  const [views, bins] = [
    header.count('number of views', MAX_SIZES.views),
    header.count('number of projections', MAX_SIZES.bins),
  ]
  const binning = binningOf(header, views, bins, (rings) => siemensSegments(header, rings))
  const unreadable = absentData(header)
  const stated = acquisitionOf(header)
  const timing = unreadable ? undefined : timingOf(header)
  const timeBins = timeBinsOf(header)
  const warnings = [
    timing &&
      stated.duration &&
      timing.duration < 0.99 * stated.duration &&
      `The list-mode file holds ${rounded(timing.duration, 3)} s, though its header says ${stated.duration} s. The shorter time is used.`,
    timeBins > 1 && `The ${timeBins} time-of-flight bins are summed.`,
  ].filter((warning) => typeof warning === 'string')
  return {
    name: header.name,
    scanner: binning.scanner,
    acquisition: { ...stated, ...timing },
    warnings,
    unreadable,
    listMode: true,
    raw: { gapEvery: modelOf(header)?.gapEvery },
    read: (onto) => histogram(header, binning, onto, KIND.prompt),
    delayeds: (onto) => histogram(header, binning, onto, KIND.delayed),
  }
}
