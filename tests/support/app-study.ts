import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { button } from './app-page'

export const textIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
    .join()

export async function findStudy(page) {
  await page.getByLabel('Patient name').fill('ramp')
  await button(page, 'Search').click()
  await button(page, 'Ramp, Rita').click()
  expect(await button(page, 'Other, Otto').count()).toBe(0)
  await button(page, 'Retrieve').waitFor()
}
