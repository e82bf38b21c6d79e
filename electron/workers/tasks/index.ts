import { captureView } from './capture-view'
import { checkComputer } from './check-computer'
import { checkWater } from './check-water'
import { locateVolume, reformatVolume } from './derive-result'
import { describeScan } from './describe-scan'
import { examine } from './examine'
import { exportResult } from './export-result'
import { fitWater } from './fit-water'
import { previewScanForm } from './preview-scan-form'
import { queueFiles, queueResult } from './queue-result'
import { readImageHeader, readPage } from './read-image'
import { reconstructScan } from './reconstruct-scan'
import { runProtocol } from './run-protocol'
import { readScanForm, saveScanForm } from './scan-form'

/** All that parses or computes for the app. Each takes and gives plain data, and has a process to itself. */
export const TASKS = {
  describeScan,
  examine,
  readImageHeader,
  readPage,
  readScanForm,
  saveScanForm,
  reconstructScan,
  reformatVolume,
  locateVolume,
  captureView,
  exportResult,
  queueResult,
  queueFiles,
  runProtocol,
  fitWater,
  checkWater,
  checkComputer,
  previewScanForm,
}

export type Tasks = typeof TASKS
