/** A number with either decimal mark. NaN for other text, and for "1,000", which could be a thousand or one. */
export function typedNumber(text: string): number {
  const bare = text.trim()
  const isNumber = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i.test(bare)
  return isNumber && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(bare) ? Number(bare.replace(',', '.')) : NaN
}
