import { createPinia } from 'pinia'
import { createApp } from 'vue'
import './styles/theme.css'
import './styles/controls.css'
import AppWindow from './shell/AppWindow.vue'
import { useNotices } from './stores/notices'

const app = createApp(AppWindow).use(createPinia())

// An action that fails needs no handler of its own: what it throws is shown.
app.config.errorHandler = (error) => useNotices().fail(error)
window.addEventListener('unhandledrejection', ({ reason }) => useNotices().fail(reason))

app.mount('#app')
