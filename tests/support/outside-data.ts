import { existsSync } from 'node:fs'
import { resolve } from 'node:path'

// Measured scans and scanners' files are other people's work, and no part of the repository.

const FOLDER = process.env.SINOPTIC_TEST_DATA

export const hasOutsideData = Boolean(FOLDER && existsSync(FOLDER))

export const NO_OUTSIDE_DATA = 'SINOPTIC_TEST_DATA names no folder of test data'

export const outsideData = (path: string) => resolve(FOLDER ?? 'no-test-data', path)
