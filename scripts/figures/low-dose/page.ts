import { printFigures, sections, type Measure } from '../page'
import { doseSeries } from './dose'
import { resolution } from './resolution'
import { transmission } from './transmission'

const REMARKS = `The scans are simulated at one energy. None of the papers' data are public, so compare directions and sizes, not digits.`

export async function printLowDoseFigures(): Promise<void> {
  let againstDose = ''
  const mpg: Measure = async (device) => {
    const { text, figure } = await doseSeries(device)
    againstDose = text
    return figure
  }
  const figures = await sections([mpg, transmission, resolution], '###')
  printFigures('low-dose', REMARKS, [againstDose, ...figures])
}
