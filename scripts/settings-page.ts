// Remakes docs/methods/settings.md from the methods' schemas: npm run docs
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { settingsPage } from '../core/methods/settings-page'
import { ROOT } from '../electron/files/paths'

writeFileSync(join(ROOT, 'docs', 'methods', 'settings.md'), settingsPage())
