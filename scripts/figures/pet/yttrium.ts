import type { Device } from '../../../core/device/device'
import { yttriumStudy } from '../../../tests/support/emission/yttrium'
import type { Figure } from '../figure'

export async function yttrium(device: Device): Promise<Figure> {
  const measure = await yttriumStudy(device, 64)
  const row = async (label: string, paper: string, ...job: Parameters<typeof measure>) => ({
    measure: label,
    paper,
    ours: Object.values(await measure(...job))
      .map((value) => value.toFixed(1))
      .join(', '),
  })
  return {
    name: 'projection-nonneg',
    title: '`projection-nonneg`',
    setup:
      'Lim, Dewaraja and Fessler, "Reducing bias in Y-90 PET images by enforcing non-negativity in projection space", patient B: 95% randoms. Ours is a liver in 32 of 64 separate slices, of 8 mm pixels. Each row gives, in per cent: liver recovery, hot contrast, cold contrast, bias of the total, and noise.',
    rows: [
      await row('EM, 10 iterations', '85.8, 93.4, 75.2, 58.8, 63.9', 'em', 10),
      await row('`floor=uniform`, the paper’s A-ADMM-EM, 10', '88.1, 93.9, 75.2, 15.2, 63.7', 'admm-em', 10, {
        floor: 'uniform',
      }),
      await row('The default, `floor=local`, 10', 'not tried', 'admm-em', 10),
      await row('SPS clipped at zero, 50', '85.2, 93.2, 79.1, 73.4, 63.2', 'sps', 50),
      await row(
        '`variant=sps` at about that noise: 45 in the paper, 35 here',
        '91.3, 94.4, 82.9, -41.6, 63.2',
        'admm-sps',
        35,
      ),
    ],
    pictures: [],
    remarks:
      'The order of the methods is the paper’s. But its EM variant leaves about half of EM’s bias here, not a quarter: it takes the local floor to reach that, at some cost in noise.',
  }
}
