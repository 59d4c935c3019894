// A model of what a disk holds after a power cut, promising no more than POSIX does: bytes are
// safe once their file is synced, and a name once its folder is. A sync covers only what came
// before it began. Of the rest, a crash may keep any part.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { intercept } from './support.js';

export class DiskModel {
  /** Changes of names and bytes, in order, each with the step at which it became safe. */
  changes = [];
  /** The number of file operations so far. */
  steps = 0;
  #nodes = new Map();
  #descriptors = new Map();

  /** What is under `root` now counts as safe. */
  constructor(root) {
    this.root = root;
    this.#nodes.set(root, (this.rootNode = {}));
    for (const name of fs.readdirSync(root, { recursive: true }).sort()) {
      const path = join(root, name);
      const node = this.#create(path, fs.statSync(path).isDirectory());
      if (!node.isFolder) this.#note([node], { node, position: 0, bytes: fs.readFileSync(path) });
    }
    for (const change of this.changes) change.safeAt = 0;
  }

  /** Follows the file layer while `work` runs. */
  async record(work) {
    const undo = intercept((name, args, proceed) => {
      this.steps++;
      if (name === 'sync') return this.#sync(this.#descriptors.get(args[0]));
      if (name === 'writeInBackground') return this.#writeInBackground(args, proceed);
      const result = proceed(...args);
      this.#follow(name, args, result);
      return result;
    });
    await work().finally(undo);
  }

  /** Makes `root` what a crash after `step` leaves. `survives` chooses among the unsafe changes. */
  crash(step, survives) {
    const entries = new Map();
    const contents = new Map();
    for (const change of this.changes) {
      if (change.step > step || !(change.safeAt <= step || survives(change))) continue;
      const { node, from, to, position, bytes } = change;
      if (from && entries.get(from.folder)?.get(from.name) === node) {
        entries.get(from.folder).delete(from.name);
      }
      if (to) entries.set(to.folder, (entries.get(to.folder) ?? new Map()).set(to.name, node));
      if (from || to) continue;
      const before = contents.get(node) ?? Buffer.alloc(0);
      const after = Buffer.alloc(
        bytes ? Math.max(before.length, position + bytes.length) : position,
      );
      before.copy(after);
      bytes?.copy(after, position);
      contents.set(node, after);
    }
    const write = (folder, path) => {
      fs.mkdirSync(path);
      for (const [name, node] of entries.get(folder) ?? []) {
        if (node.isFolder) write(node, join(path, name));
        else fs.writeFileSync(join(path, name), contents.get(node) ?? '');
      }
    };
    fs.rmSync(this.root, { recursive: true });
    write(this.rootNode, this.root);
  }

  /** A sync covers such a write only if it begins after the write has ended. */
  async #writeInBackground([fd, bytes, position], proceed) {
    const count = await proceed(fd, bytes, position);
    this.steps++;
    this.#follow('write', [fd, bytes, 0, bytes.length, position], count);
    return count;
  }

  async #sync(node) {
    const covered = this.changes.filter(({ syncedBy }) => syncedBy.includes(node));
    await new Promise(setImmediate);
    this.steps++;
    for (const change of covered) change.safeAt ??= this.steps;
  }

  #follow(name, args, result) {
    const [path] = args;
    if (name === 'open') {
      const isNew = args[1].startsWith('w') && !this.#nodes.has(path);
      const node = isNew ? this.#create(path, false) : this.#nodes.get(path);
      this.#descriptors.set(result, node);
      if (!isNew && args[1] === 'w') this.#note([node], { node, position: 0 });
    } else if (name === 'write') {
      const [fd, buffer, start, , position] = args;
      const node = this.#descriptors.get(fd);
      const bytes = Buffer.from(buffer.subarray(start, start + result));
      this.#note([node], { node, position, bytes });
    } else if (name === 'truncate') {
      const node = this.#descriptors.get(args[0]);
      this.#note([node], { node, position: args[1] });
    } else if (name === 'mkdir') {
      this.#create(path, true);
    } else if (['rename', 'unlink', 'rmdir'].includes(name)) {
      const node = this.#nodes.get(path);
      const [from, to] = [this.#entry(path), name === 'rename' ? this.#entry(args[1]) : undefined];
      this.#nodes.delete(path);
      if (to) this.#nodes.set(args[1], node);
      for (const [inner, child] of [...this.#nodes]) {
        if (!to || !inner.startsWith(`${path}/`)) continue;
        this.#nodes.delete(inner);
        this.#nodes.set(args[1] + inner.slice(path.length), child);
      }
      this.#note([(to ?? from).folder], { node, from, to });
    }
  }

  #create(path, isFolder) {
    const node = { isFolder };
    const to = this.#entry(path);
    this.#nodes.set(path, node);
    this.#note([to.folder], { node, to });
    return node;
  }

  #entry(path) {
    return { folder: this.#nodes.get(dirname(path)), name: path.slice(dirname(path).length + 1) };
  }

  #note(syncedBy, change) {
    this.changes.push({ ...change, syncedBy, step: this.steps });
  }
}
