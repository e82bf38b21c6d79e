import type { Warn } from '../../base/errors'
import type { Recipe } from '../../data/job'
import type { Channel, Scan } from '../../data/scan/scan'
import { bowtieShadow, showsOtherBowtie, withBowtie } from '../../physics/air-profile'
import { beamText, sameVoltage } from '../../physics/beam'
import { beamIsKnown } from '../../physics/beam-spectrum'
import { lacksFilters, scannerKind, typicalBeam } from '../../physics/typical-beam'

/** The scan with a typical beam wherever it gives only a voltage. A simulation's beam is whole as it stands. */
export function withTypicalBeams(scan: Scan, warn: Warn): Scan {
  const { name, geometry, origin, projectedFrom } = scan
  if (origin?.simulated || projectedFrom) return scan
  function completed(channel: Channel): Channel {
    if (!channel.beam || !lacksFilters(channel.beam)) return channel
    const beam = typicalBeam(channel.beam, geometry)
    const shadow = beam.bowtie ? undefined : bowtieShadow(beam, channel.openBeam, geometry)
    warn(
      `${name} gives no filters, so a typical ${scannerKind(beam, geometry).name} was assumed (${beamText(beam)})` +
        `${shadow ? ', with the bowtie that its air scan shows' : ''}. Values may be off by tens of HU ` +
        'until you calibrate the scanner with a water phantom.',
    )
    return { ...channel, beam: shadow ? withBowtie(beam, shadow) : beam }
  }
  return { ...scan, channels: scan.channels.map(completed) }
}

/** Sentences on beams, given in place of a scan's or stated by it, that its header or its air scan contradicts. */
export function beamConflicts({ name, geometry, channels }: Scan, beams: Recipe['beams'] = []): string[] {
  const sentences = channels.flatMap(({ beam: own, openBeam }, index) => {
    const given = beams[index]
    const beam = given ?? own
    if (!beamIsKnown(beam) || (!given && !beam.bowtie && lacksFilters(beam))) return []
    const whose = `${given ? 'The chosen' : 'Its'} beam${channels.length > 1 ? ` for channel ${index + 1}` : ''}`
    if (beam.kVp && own?.kVp && !sameVoltage(beam.kVp, own.kVp)) {
      return `${name} was taken at ${own.kVp} kV. ${whose} is for ${beam.kVp} kV, so values will be wrong. Choose another preset.`
    }
    if (!showsOtherBowtie(beam, openBeam, geometry)) return []
    return (
      `The air scan of ${name} shows a bowtie. ${whose} has ${beam.bowtie ? 'another' : 'none'}, so values will be ` +
      'off away from the middle. Calibrate the scanner with this bowtie.'
    )
  })
  return [...new Set(sentences)]
}
