import * as z from 'zod'
import { USUAL_LIMITS, type WaterLimits, type WaterCheck } from '../../core/data/review/water-limits'
import { readStored, updateStored, type StoredFile } from './stored-json'

const limit = z.number('a limit must be a number, in HU').positive('a limit must be above 0')

export const limitsSchema = z.object({ waterHu: limit, uniformityHu: limit, noiseHu: limit.optional() })

const siteSchema = z.strictObject({
  waterHu: limit.default(USUAL_LIMITS.waterHu),
  uniformityHu: limit.default(USUAL_LIMITS.uniformityHu),
  noise: z.array(z.strictObject({ scanner: z.string(), technique: z.string(), noiseHu: limit })).default([]),
})

const LIMITS_FILE: StoredFile<z.infer<typeof siteSchema>> = {
  name: 'water-limits.json',
  format: 'sinoptic-water-limits/1',
  schema: siteSchema,
  empty: { ...USUAL_LIMITS, noise: [] },
}

const checkSchema = z.looseObject({
  ...{ id: z.string(), scanner: z.string(), scanned: z.string(), series: z.string(), technique: z.string() },
  ...{ waterHu: z.number(), noiseHu: z.number(), uniformityHu: z.number(), mAs: z.number().optional() },
  ...{ limits: limitsSchema, passed: z.boolean() },
})

const CHECKS_FILE: StoredFile<{ checks: WaterCheck[] }> = {
  name: 'water-checks.json',
  format: 'sinoptic-water-checks/1',
  schema: z.strictObject({ checks: z.array(checkSchema) }),
  empty: { checks: [] },
}

type SetUp = Pick<WaterCheck, 'scanner' | 'technique'>

const isSame = (a: SetUp, b: SetUp) => a.scanner === b.scanner && a.technique === b.technique

/** Those on water and uniformity are the site's. That on noise belongs to one scanner and technique. */
export function limitsFor(setUp?: SetUp): WaterLimits {
  const { noise, ...site } = readStored(LIMITS_FILE)
  return { ...site, noiseHu: noise.find((one) => setUp && isSame(one, setUp))?.noiseHu }
}

export function saveLimits({ noiseHu, ...site }: WaterLimits, setUp?: SetUp): void {
  updateStored(LIMITS_FILE, ({ noise }) => ({
    ...site,
    noise: [
      ...noise.filter((one) => !setUp || !isSame(one, setUp)),
      ...(setUp && noiseHu ? [{ ...setUp, noiseHu }] : []),
    ],
  }))
}

/** The oldest first. */
export const listChecks = (): WaterCheck[] => readStored(CHECKS_FILE).checks

export function recordCheck(check: WaterCheck): void {
  updateStored(CHECKS_FILE, ({ checks }) => ({
    checks: [...checks.filter(({ id }) => id !== check.id), check].sort((a, b) => a.scanned.localeCompare(b.scanned)),
  }))
}
