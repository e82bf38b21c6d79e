import { InputError, type Warn } from '../../base/errors'
import { sameName } from '../../base/names'
import { rounded } from '../../base/numbers'
import type { Values } from '../../base/settings'
import { frameScans } from '../../corrections/pet/frame-scans'
import type { PetScan } from '../../data/pet/scan'
import { parseSchedule } from '../../data/pet/schedule'
import { hasClock, isSameTime, spanText, storedSpans, type Span } from '../../data/pet/time-spans'
import { STORED_FRAMES, type TIME_SETTINGS } from '../../methods/pet/time-settings'

export type TimeChoice = Partial<Values<typeof TIME_SETTINGS>>

/** A scan's clock and its protocol differ by less than this share, which is not worth a word or a frame. */
const SLIGHT = 0.01

function scheduled(text: string, { start, end }: Span, warn: Warn): Span[] {
  let next = start
  const asked = parseSchedule(text).map((seconds) => ({ start: next, end: (next = rounded(next + seconds, 12)) }))
  const kept = asked.filter((frame, at) => at === 0 || end - frame.start > SLIGHT * (frame.end - frame.start))
  const last = kept.at(-1)!
  const reach = `The frames end at ${rounded(next, 6)} s and the counts at ${rounded(end, 6)} s`
  if (kept.length < asked.length || last.end - end > SLIGHT * (last.end - last.start))
    warn(
      `${reach}, so there are ${kept.length} of ${asked.length} frames, and the last is ${rounded(Math.min(last.end, end) - last.start)} s long.`,
    )
  else if (end - next > SLIGHT * (end - start)) warn(`${reach}, so the rest is left out.`)
  return kept.map((frame) => ({ ...frame, end: Math.min(frame.end, end) }))
}

function spansOf(scan: PetScan, { frames, startTime = 0, endTime }: TimeChoice, warn: Warn): Span[] {
  const prompts = scan.prompts!
  const stored = storedSpans(prompts)
  const length = stored.at(-1)!.end
  const range = { start: startTime, end: Math.min(endTime ?? length, length) }
  if (range.end < range.start || isSameTime(range.start, range.end)) {
    throw new InputError(
      `There are no counts from ${spanText({ start: startTime, end: endTime ?? length })}: ${prompts.name} runs from ${spanText({ start: 0, end: length })}. Choose a time within that, with its start before its end.`,
    )
  }
  if (endTime !== undefined && endTime > (1 + SLIGHT) * length)
    warn(`${prompts.name} ends at ${rounded(length, 6)} s, before the ${endTime} s that were asked for.`)
  if (!frames) return [range]
  if (!sameName(frames, STORED_FRAMES)) return scheduled(frames, range, warn)
  if (!prompts.frames) throw new InputError('List mode has no frames of its own. Give a schedule, such as 6x10, 4x60.')
  const isBefore = (a: number, b: number) => a < b || isSameTime(a, b)
  const inside = stored.filter(({ start, end }) => isBefore(range.start, start) && isBefore(end, range.end))
  if (inside.length === 0)
    throw new InputError(`No whole frame of ${prompts.name} lies in the time from ${spanText(range)}.`)
  return inside
}

function framesOf(scan: PetScan, choice: TimeChoice, warn: Warn): PetScan[] {
  const prompts = scan.prompts!
  const { frames, startTime, endTime } = choice
  const whole = !startTime && endTime === undefined
  if (whole && !frames && prompts.frames) {
    warn(
      `${prompts.name} has ${prompts.frames.length} time frames. Only the first is used. For a dynamic series, set frames to ${STORED_FRAMES}.`,
    )
  }
  if (whole && (!frames || (sameName(frames, STORED_FRAMES) && !prompts.listMode && !prompts.frames))) return [scan]
  if (!hasClock(prompts)) {
    throw new InputError(
      `${prompts.name} does not say when each count came, so it has no time range or frames. They need list mode with times, or a sinogram with several time frames.`,
    )
  }
  return frameScans(scan, spansOf(scan, choice, warn), warn)
}

/** It is one bed, whose sinogram has several time frames of known lengths. */
export const isFramed = ({ beds, prompts }: PetScan): boolean =>
  !beds && (prompts?.frames?.every(({ acquisition }) => acquisition.duration) ?? false)

/** What is reconstructed apart: a scan's frames, or its beds, each within the time that was asked for. */
export function partsOf(scan: PetScan, choice: TimeChoice, warn: Warn): PetScan[] {
  if (!scan.beds) return framesOf(scan, choice, warn)
  if (choice.frames)
    throw new InputError(
      'Frames are made of one bed, and this scan has several. Leave the frames out, or name one bed in a scan file of its own.',
    )
  return scan.beds.flatMap((bed) => framesOf(bed, choice, warn))
}

/** The longest part, and the middle one among equals. It stands for the rest in a preview, and sets their filter. */
export function typicalOf(parts: readonly PetScan[]): number {
  const seconds = parts.map(({ acquisition }) => acquisition.duration ?? 0)
  const longest = [...parts.keys()].filter((at) => seconds[at] >= (1 - SLIGHT) * Math.max(...seconds))
  return longest[longest.length >> 1]
}
