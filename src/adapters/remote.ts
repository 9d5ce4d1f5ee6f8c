export { type AttachOptions, attach } from './remote/attach.js';
export { isProgressMessage } from './remote/messages.js';
export { type RemoteOptions, remoteContext } from './remote/remote-context.js';
export type { Source } from './remote/sources.js';
