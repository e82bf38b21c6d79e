const LONGEST: Readonly<Record<string, number>> = { SH: 16, LO: 64, ST: 1024, LT: 10240 }
const PROSE = ['ST', 'LT', 'UT']

/** Each form, and the separators that people and old scanners put in it. */
const FORMS: Readonly<Record<string, readonly [form: RegExp, separators?: RegExp]>> = {
  DA: [/^\d{4}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/, /[-./]/g],
  TM: [/^([01]\d|2[0-3])([0-5]\d([0-6]\d(\.\d{1,6})?)?)?$/, /:/g],
  DT: [/^\d{4}(\d\d){0,5}(\.\d{1,6})?([+-]\d{4})?$/],
  AS: [/^\d{3}[DWMY]$/],
  CS: [/^[A-Z\d _]{0,16}$/],
}

/** As many digits as fit in the 16 bytes of a decimal string. */
export function decimalString(value: number): string {
  for (let digits = 15; ; digits--) {
    const text = String(Number(value.toPrecision(digits)))
    const shortest = text.length <= 16 ? text : value.toExponential(digits - 1)
    if (shortest.length <= 16) return shortest
  }
}

/** The limits count characters, however many bytes they take (PS3.5 6.2). */
const clipped = (text: string, length: number): string => [...text].slice(0, length).join('')

/** A value as the standard spells it for its representation, or empty if it cannot be one. */
export function spelled(value: string | number, vr: string, keyword: string): string {
  if (vr === 'DS' || vr === 'IS') {
    const number = value === '' ? NaN : Number(value)
    if (vr === 'IS') return Math.abs(number) < 2 ** 31 ? String(Math.round(number)) : ''
    return Number.isFinite(number) ? decimalString(number) : ''
  }
  const text = String(value)
    .replace(PROSE.includes(vr) ? /\p{Cc}/gu : /[\p{Cc}\\]/gu, ' ')
    .trim()
  if (vr in FORMS) {
    const [form, separators] = FORMS[vr]
    const plain = (separators ? text.replace(separators, '') : text).toUpperCase()
    return form.test(plain) ? plain : ''
  }
  // Nothing is filed by a Study ID, and it may be empty.
  if (keyword === 'StudyID' && clipped(text, LONGEST.SH) !== text) return ''
  // A shortened identifier would name another patient or study, so one that came too long stays so.
  const identifies = /ID$|^AccessionNumber$/.test(keyword)
  return vr in LONGEST && !identifies ? clipped(text, LONGEST[vr]) : text
}
