import { printFigures, sections } from '../page'
import { admmEm, interiorPoint } from './convergence'
import { pnpg } from './pnpg'
import { recovery } from './recovery'
import { lp, spiral } from './spiral'
import { yttrium } from './yttrium'

const REMARKS = `Every scan is simulated. The papers' objects and data are not public, so ours are look-alikes: compare directions and sizes,
not digits. Work is counted in pairs of one forward and one back projection of the whole scan, which is the cost of one EM iteration.`

export async function printPetFigures(): Promise<void> {
  const figures = await sections([yttrium, admmEm, interiorPoint, spiral, lp, pnpg], '###')
  printFigures('pet', REMARKS, [await recovery(), ...figures])
}
