import { rounded } from '../../base/numbers'
import { handBack } from '../../base/spare-memory'
import { planesOnto, type Sinogram } from '../../data/pet/sinogram'
import { binCount, planeCount } from '../../geometry/pet/scanner'
import { timeOfBin } from '../../geometry/pet/time-of-flight'
import { HOUR } from '../moments'
import { listModeSinogram, type EventSource } from './event-source'
import { acquisitionOf } from './header-acquisition'
import { binningOf, MAX_SIZES, siemensSegments, type Binning } from './header-scanner'
import { siemensTimeOrder, timingOf, type StatedTiming } from './header-timing'
import { absentData, type Header } from './interfile'
import { ADDRESS, KIND, surveyWords, wordsOf, type Words } from './list-words'
import { modelOf } from './scanner-models'

const NO_WORDS: Words = { count: 0, read: () => new Int32Array() }

/** An address is line + lines x (plane + planes x time index). `times` has the ps of each index that a prompt may have. */
function wordDecoder(words: Words, { scanner, stored }: Binning, times: readonly number[]): EventSource['decoder'] {
  return (onto, delayed) => {
    const planes = stored.flatMap((segment) => [...planesOnto(segment, onto)])
    const indices = delayed ? delayedTimes(times) : times
    const planeOf = Int32Array.from(indices.flatMap(() => planes))
    const timeOf = Float32Array.from(indices.flatMap((time) => planes.map(() => time)))
    const [lines, width, kind] = [scanner.views * scanner.bins, planeCount(onto), delayed ? KIND.delayed : KIND.prompt]
    return (firstRow, rows, into) => {
      const block = words.read(firstRow, rows)
      const { bins, times } = into
      let { count } = into
      for (let at = 0; at < block.length; at++) {
        if (block[at] >>> 30 !== kind) continue
        const address = block[at] & ADDRESS
        const sinogram = (address / lines) | 0
        if (sinogram >= planeOf.length) continue
        bins[count] = (address - sinogram * lines) * width + planeOf[sinogram]
        times[count++] = timeOf[sinogram]
      }
      into.count = count
      handBack(block)
    }
  }
}

/** Where there are time bins, the delayeds have one more of their own. */
const delayedTimes = (times: readonly number[]) => (times.length > 1 ? [...times, 0] : times)

/** Siemens' 32-bit list mode. */
export function listModeOf(header: Header, statedTiming: StatedTiming): Sinogram {
  const bits = header.number('LM event and tag words format (bits)') ?? 32
  if (bits !== 32) header.refuse(`its list mode has ${bits}-bit words, and Sinoptic reads those of 32 bits`)
  const [views, bins] = [
    header.count('number of views', MAX_SIZES.views),
    header.count('number of projections', MAX_SIZES.bins),
  ]
  const binning = binningOf(header, views, bins, (rings) => siemensSegments(header, rings))
  const { scanner } = binning
  const [name, unreadable, acquisition] = [header.name, absentData(header), acquisitionOf(header)]
  const order = siemensTimeOrder(header)
  const timing = order.length > 1 ? timingOf(header, order.length, statedTiming) : undefined
  const times = order.map((bin) => timeOfBin({ bins: order.length, width: timing?.width ?? 0 }, bin))

  const words = unreadable ? NO_WORDS : wordsOf(header)
  const { events, delayeds, strays, jumps, clock } = surveyWords(
    words,
    [binCount(scanner) * delayedTimes(times).length, binCount(scanner) * times.length],
    {
      usual: header.positive('timing tagwords interval (msec)') ?? 1,
      longest: 1000 * Math.min(acquisition.duration ?? HOUR, HOUR),
    },
  )
  if (strays > events / 1000)
    header.refuse(
      `${strays} of its ${events} events lie outside the sinogram, so its data are damaged or of another scanner`,
    )
  const warnings = [
    clock &&
      acquisition.duration &&
      Math.abs(clock.duration / acquisition.duration - 1) > 0.01 &&
      `The list-mode file holds ${rounded(clock.duration, 3)} s, though its header says ${acquisition.duration} s. The time that it holds is used.`,
    jumps > 0 &&
      `The clock of the list-mode file jumps in ${jumps === 1 ? 'one place' : `${jumps} places`}. The scan is taken to have run on without a pause.`,
    !clock && events > 0 && 'The list-mode file has no time tags, so its length cannot be checked.',
  ].filter((warning) => typeof warning === 'string')
  return listModeSinogram(
    { name, scanner, acquisition, warnings, unreadable, timing, raw: { ...modelOf(header)?.gaps } },
    { rows: words.count, binned: true, hasDelayeds: delayeds > 0, clock, decoder: wordDecoder(words, binning, times) },
  )
}
