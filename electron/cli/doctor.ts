import type { Command } from 'commander'
import type { DeviceChoice } from '../../core/data/job'
import { reportText } from '../shared/computer'
import { deviceOption } from './job-options'

async function run({ device, json }: { device: DeviceChoice; json?: boolean }): Promise<void> {
  const { examineComputer } = await import('../doctor/examine-computer')
  const report = await examineComputer(device)
  console.log(json ? JSON.stringify(report, undefined, 2) : reportText(report))
  if (!report.passed) process.exitCode = 1
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('say which device jobs use and why, check it and time it; the report holds no patient data')
    .addOption(deviceOption())
    .option('--json', 'for scripts')
    .action(run)
}
