import type { Command } from 'commander'
import { wholeUpTo } from './option-values'

export function addServe(program: Command): void {
  program
    .command('serve')
    .description('run the app in a browser on this computer; its address is the first line printed')
    .argument('[input]', 'a scan to open')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', wholeUpTo(65535))
    .action(async (input: string | undefined, { port = 0 }: { port?: number }) => {
      const { serve } = await import('../api/server')
      await serve(input, port)
    })
}
