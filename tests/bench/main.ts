import '../../core/device/disposal'
import { dicomImport } from './dicom-import'
import { fdk } from './fdk'
import { hardening } from './hardening'
import { optimizers } from './optimizers'
import { pet, petMemory } from './pet'
import { projectors } from './projectors'
import { scroll } from './scroll'

const SECTIONS = { fdk, projectors, hardening, optimizers, dicom: dicomImport, pet, 'pet-memory': petMemory, scroll }

async function main() {
  const wanted = process.argv.slice(2)
  const unknown = wanted.find((name) => !(name in SECTIONS))
  if (unknown)
    throw new Error(`There is no section "${unknown}". The sections are ${Object.keys(SECTIONS).join(', ')}.`)
  for (const [name, section] of Object.entries(SECTIONS))
    if (wanted.length === 0 || wanted.includes(name)) await section()
}

main().catch((error) => {
  console.error(error.message)
  process.exitCode = 1
})
