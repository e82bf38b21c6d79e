import type { DeviceChoice } from '../../../core/data/job'
import { examineComputer } from '../../doctor/examine-computer'
import type { Graphics } from '../../shared/computer'
import type { Parent } from '../parent'

/** In a worker like a job's, so that it finds what a job would. */
export const checkComputer = ({ device, graphics }: { device: DeviceChoice; graphics?: Graphics }, parent: Parent) =>
  examineComputer(device, graphics, parent.openGpu)
