import type { Recipe } from '../../core/data/job'

export const nameOf = ({ method, settings = {} }: Recipe): string =>
  `\`${[method, ...Object.entries(settings).map((pair) => pair.join('='))].join(' ')}\``

export const table = (header: readonly string[], rows: readonly (readonly (string | number)[])[]): string =>
  [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
