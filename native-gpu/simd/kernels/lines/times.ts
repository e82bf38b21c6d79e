import { bytes } from '../lanes'
import { gatherColumn, scatterColumn } from './across'
import { clearSamples, firstRun, loadPlanes, runBytes, sampleCount, storePlanes, stretchOf } from './axial'
import { Bin, LineJob, LineView, recordAt, Segment } from './job'

// The part of a weight that lies in time. A line is sampled once, a cell of rows at a time, and each cell's samples are
// shared among a few time bins. Those have samples of their own, which follow the cell's.

// @inline
function samplesOfTime(job: LineJob, samples: usize, time: i32): usize {
  return samples + <usize>(time + 1) * job.samplesBytes
}

// @inline
function planesOfTime(job: LineJob, planes: usize, time: i32): usize {
  return planes + bytes(time * job.binCount * job.planeCount)
}

/** A byte for each time bin, which says whether the line has used it yet. */
// @inline
function usedTimes(job: LineJob, samples: usize): usize {
  return samplesOfTime(job, samples, job.timeBins)
}

/** Moves a cell's samples into the time bins, or with `back` makes them from the bins. `planes` are the first time bin's. */
// @inline
export function exchangeTimes(
  job: LineJob,
  view: LineView,
  bin: Bin,
  depth: f32,
  samples: usize,
  planes: usize,
  back: bool,
): void {
  const used = usedTimes(job, samples)
  const list = used + bytes(job.timeBins)
  const stride = job.entriesPerBin
  const perStride: f32 = 1 / <f32>stride
  const origin = <f32>job.middleEntry + <f32>((job.timeBins - 1) * stride) * 0.5
  let run = firstRun(samples)
  for (let index = 0; index < job.segmentCount; index++) {
    const segment = recordAt<Segment>(job.segments, index)
    const at = origin - depth * stretchOf(bin, segment) * job.entriesPerMm
    const entry = floor(at)
    const first = max(<i32>ceil((entry - 2 * <f32>job.middleEntry + 0.5) * perStride), 0)
    const last = min(<i32>floor((entry + 0.5) * perStride), job.timeBins - 1)
    let end = list
    for (let time = first; time <= last; time++, end += 8) {
      if (!load<bool>(used + time)) {
        store<bool>(used + time, true)
        if (back) loadPlanes(job, view, bin, samplesOfTime(job, samples, time), planesOfTime(job, planes, time))
      }
      const share = job.shares + bytes(<i32>entry - time * stride)
      store<usize>(end, samplesOfTime(job, run, time))
      store<f32>(end, load<f32>(share) + (at - entry) * (load<f32>(share, 4) - load<f32>(share)), 4)
    }
    if (back) gatherColumn(list, end, run, sampleCount(segment))
    else scatterColumn(list, end, run, sampleCount(segment))
    run += runBytes(job, segment)
  }
  if (!back) clearSamples(samples, run)
}

/** Ends a line. Going forward, the time bins that it used are added to their planes. */
// @inline
export function closeTimes(job: LineJob, view: LineView, bin: Bin, samples: usize, planes: usize, back: bool): void {
  const used = usedTimes(job, samples)
  for (let time = 0; time < job.timeBins; time++) {
    if (!back && load<bool>(used + time))
      storePlanes(job, view, bin, samplesOfTime(job, samples, time), planesOfTime(job, planes, time))
    store<bool>(used + time, false)
  }
}
