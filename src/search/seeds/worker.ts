/** A thread of a pass. It reads the text itself, and leaves its hits in the memory that all share. */
import { loadKernel, type Kernel, type KernelMemory } from '../../../core/runtime/kernel.js';
import { serve } from '../../../core/runtime/threads.js';
import { Store } from '../../store/store.js';
import { advance, type Step, type Stretch } from './lane.js';

export interface PassSetup {
  folder: string;
  memory: KernelMemory;
}

/** Its files are closed when the thread ends. */
let own: { store: Store; kernel: Kernel<'seeds'> } | undefined;

export default serve<Stretch, Step>(async (stretch, { shared }) => {
  const { folder, memory } = shared as PassSetup;
  own ??= { store: new Store(folder), kernel: loadKernel('seeds', memory) };
  return advance(own.kernel, memory, own.store.text, stretch);
});
