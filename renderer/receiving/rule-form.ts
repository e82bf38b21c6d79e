import { typedNumber } from '../../core/base/typed-number'
import { thicknessRange, type Rule } from '../../electron/shared/rules'

export const PATTERNS = {
  seriesDescription: 'Series description',
  modality: 'Modality',
  station: 'Station or AE title',
  kernel: 'Kernel',
} as const

export function formOf({ name = '', when = {}, protocol = '', to = '', sendOriginals, accept = [] }: Partial<Rule>) {
  const { modality = '', station = '', seriesDescription = '', kernel = '' } = when
  const { min = '', max = '' } = thicknessRange(when)
  return {
    ...{ name, modality, station, seriesDescription, kernel, min: String(min), max: String(max) },
    ...{ protocol, to, sendOriginals: sendOriginals ?? false, accept: accept.join('\n') },
  }
}

export type RuleForm = ReturnType<typeof formOf>

const millimetres = (text: string) => (text.trim() ? typedNumber(text) : undefined)

export function thicknessFault(form: RuleForm): string | undefined {
  const [min, max] = [form.min, form.max].map(millimetres)
  if ([min, max].some((mm) => mm !== undefined && !(mm > 0 && Number.isFinite(mm))))
    return 'Give a thickness in millimetres above 0, or leave it empty.'
  return min && max && min > max ? 'The least thickness is above the greatest.' : undefined
}

/** What is left empty is left out. */
export function ruleOf(form: RuleForm): Rule {
  const [min, max] = [form.min, form.max].map(millimetres)
  const patterns = Object.keys(PATTERNS).map((key) => [key, form[key as keyof typeof PATTERNS].trim() || undefined])
  const accept = form.accept.split('\n').flatMap((line) => line.trim() || [])
  return {
    name: form.name.trim(),
    when: { ...Object.fromEntries(patterns), thickness: min === max ? min : { min, max } },
    protocol: form.protocol,
    to: form.to,
    sendOriginals: form.sendOriginals || undefined,
    accept: accept.length > 0 ? accept : undefined,
  }
}
