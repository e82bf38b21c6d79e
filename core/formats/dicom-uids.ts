/** Names Sinoptic in the files that it writes and on the network. */
export const IMPLEMENTATION_UID = '2.25.223895579343549470059575223379987740752'
