<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import { messageOf } from '../../../core/base/errors'
import { isPending } from '../../../electron/shared/job-kinds'
import type { Job } from '../../../electron/shared/state'
import { api, json } from '../../api'
import { useSession } from '../../stores/session'
import MessageNote from '../../ui/MessageNote.vue'
import { useReview } from '../review'
import { useOutlets } from './outlets'
import { offersOf, type Offer } from './offers'

const review = useReview()
const session = useSession()
const outlets = useOutlets()

const offers = computed(() => offersOf(review))
const picked = ref<Offer['content']>()
const offer = computed(() => offers.value.find(({ content }) => content === picked.value) ?? offers.value[0])
const choice = computed({ get: () => offer.value.content, set: (content) => (picked.value = content) })

const error = ref<string>()
const making = ref<{ id?: string; then: (job: Job) => unknown }>()
const disabled = computed(() => making.value !== undefined || review.readings.stale.value)

async function make(then: (job: Job) => unknown) {
  const { title, order } = offer.value
  const param = { id: review.shown.job.value.id }
  ;[error.value, making.value] = [undefined, { then }]
  try {
    const { id } = await json(api.review[':id'].capture.$post({ param, json: { title, capture: await order() } }))
    await session.refresh()
    making.value = { id, then }
  } catch (failure) {
    ;[error.value, making.value] = [messageOf(failure), undefined]
  }
}

watch([making, () => session.jobs], ([awaited, jobs]) => {
  const job = jobs.find(({ id }) => id === awaited?.id)
  if (!awaited?.id || (job && isPending(job))) return
  ;[error.value, making.value] = [job?.error, undefined]
  if (job?.result) awaited.then(job)
})
</script>

<template>
  <section v-if="outlets" class="stack">
    <h2>What is on screen</h2>
    <select v-if="offers.length > 1" v-model="choice" aria-label="Series to make">
      <option v-for="{ content, title } in offers" :key="content" :value="content">{{ title }}</option>
    </select>
    <div class="row wrap">
      <button class="button" :disabled @click="make(outlets.send)">
        {{ offers.length > 1 ? 'Send it…' : 'Send a key image…' }}
      </button>
      <button class="button" :disabled @click="make(outlets.save)">Export it…</button>
      <span v-if="making" class="spinner" />
    </div>
    <MessageNote v-if="error" kind="error" :text="error" />
  </section>
</template>
