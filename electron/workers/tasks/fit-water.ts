import { fitWaterPhantom, type WaterFit } from '../../../core/corrections/fit-water'
import type { Beam } from '../../../core/physics/beam'
import { openScan } from '../../engine/open-scan'
import { loadUserMaterials } from '../../settings/user-materials'

export async function fitWater({ source, beam }: { source: string; beam: Beam }): Promise<WaterFit> {
  loadUserMaterials()
  return fitWaterPhantom(await openScan(source), beam)
}
