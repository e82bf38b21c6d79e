import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { scratchFolder } from './scratch'

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await new Promise((resolve) => server.close(resolve))
  return port
}

/** Runs a server of the test's own on loopback until the test ends, and gives its port. */
export async function serve(server) {
  const sockets = []
  server.on('connection', (socket) => sockets.push(socket.on('error', () => {})))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => {
    server.close()
    for (const socket of sockets) socket.destroy()
  })
  return server.address().port
}

export async function isListening(port: number) {
  const socket = connect(port, '127.0.0.1')
  const open = await once(socket, 'connect').then(
    () => true,
    () => false,
  )
  socket.destroy()
  return open
}

/** Gives the function that kills the program. */
async function launch(program: string, args: string[], ports: number[]) {
  const child = spawn(program, args, { stdio: 'ignore', env: { ...process.env, TCP_NODELAY: '1' } })
  await once(child, 'spawn')
  const ended = once(child, 'exit')
  for (const port of ports) {
    while (!(await isListening(port))) {
      if (child.exitCode !== null) throw new Error(`${program} ended with ${child.exitCode}`)
      await sleep(50)
    }
  }
  return async () => {
    child.kill('SIGKILL')
    await ended
  }
}

/**
 * A real Orthanc with the AE title PACS, which keeps its data in `home`. The caller stops it. `stop` is a crash, and
 * `start` brings it back on the same ports.
 */
export async function startOrthanc(home: string, settings = {}) {
  const [dicomPort, webPort] = [await freePort(), await freePort()]
  const configuration = {
    StorageDirectory: home,
    IndexDirectory: home,
    DicomAet: 'PACS',
    DicomPort: dicomPort,
    HttpPort: webPort,
    RemoteAccessAllowed: false,
    DicomCheckCalledAet: true,
    DicomAlwaysAllowFind: true,
    DicomAlwaysAllowGet: true,
    DefaultEncoding: 'Utf8',
    SyncStorageArea: false,
    Plugins: ['/usr/share/orthanc/plugins/libOrthancDicomWeb.so'],
    ...settings,
  }
  mkdirSync(home, { recursive: true })
  writeFileSync(join(home, 'orthanc.json'), JSON.stringify(configuration))
  const start = () => launch('/usr/sbin/Orthanc', [join(home, 'orthanc.json')], [dicomPort, webPort])
  let kill = await start()
  const rest = `http://127.0.0.1:${webPort}`
  const instances = async () => (await fetch(`${rest}/instances?expand`)).json()
  return {
    dicomPort,
    webPort,
    rest,
    dicom: `dicom://PACS@127.0.0.1:${dicomPort}`,
    web: `${rest}/dicom-web`,
    instanceUids: async () => (await instances()).map(({ MainDicomTags }) => MainDicomTags.SOPInstanceUID).sort(),
    async clear() {
      for (const id of await (await fetch(`${rest}/patients`)).json())
        await fetch(`${rest}/patients/${id}`, { method: 'DELETE' })
    },
    stop: () => kill(),
    start: async () => void (kill = await start()),
  }
}

/** DCMTK's storescp, until the test ends. It writes what it gets to `folder`, bit for bit. */
export async function startStorescp(folder: string, options: string[] = []) {
  const port = await freePort()
  onTestFinished(await launch('storescp', ['--bit-preserving', '-od', folder, ...options, String(port)], [port]))
  return { port, url: `dicom://STORESCP@127.0.0.1:${port}` }
}

/** DCMTK's archive, which converts no syntax, holding this folder until the test ends. It moves images to `ours`. */
export async function startDcmqrscp(folder: string, ours: number, options: string[]) {
  const [home, port] = [scratchFolder(), await freePort()]
  const settings = [
    `NetworkTCPPort = ${port}\nMaxPDUSize = 16384\nMaxAssociations = 4`,
    `HostTable BEGIN\nus = (SINOPTIC, 127.0.0.1, ${ours})\nHostTable END\nVendorTable BEGIN\nVendorTable END`,
    `AETable BEGIN\nPACS ${home} RW (10, 64mb) ANY\nAETable END\n`,
  ]
  writeFileSync(join(home, 'config'), settings.join('\n'))
  execFileSync('dcmqridx', [home, ...readdirSync(folder).map((name) => join(folder, name))])
  onTestFinished(await launch('dcmqrscp', ['--config', join(home, 'config'), ...options], [port]))
  return `dicom://PACS@127.0.0.1:${port}`
}

/** A self-signed certificate, which is its own authority. */
export function makeCertificate(folder: string, name: string, subject = 'IP:127.0.0.1') {
  const [certFile, keyFile] = [join(folder, `${name}.pem`), join(folder, `${name}.key`)]
  const request = `req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=${name} -addext subjectAltName=${subject}`
  execFileSync('openssl', [...request.split(' '), '-out', certFile, '-keyout', keyFile], { stdio: 'ignore' })
  return { certFile, keyFile }
}

/** DCMTK's worklist server, until the test ends. It answers as RIS from the `.wl` files in `folder`/RIS. */
export async function startWlmscpfs(folder: string, options: string[] = []) {
  const port = await freePort()
  writeFileSync(join(folder, 'RIS', 'lockfile'), '')
  const args = ['--single-process', '--disable-host-lookup', '-dfp', folder, ...options, String(port)]
  onTestFinished(await launch('wlmscpfs', args, [port]))
  return { port, url: `dicom://RIS@127.0.0.1:${port}` }
}
