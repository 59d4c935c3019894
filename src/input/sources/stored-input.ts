/** An index among the inputs: how it is told from a folder of files, and which files it stands for. */
import fs from 'node:fs';
import { basename, normalize, resolve, sep } from 'node:path';
import { damagedPart } from '../../store/collection-files.js';
import { INDEX_FILES } from '../../store/manifest.js';
import type { Manifest, Source } from '../../store/manifest.js';
import { hasManifest, readManifest } from '../../store/read-manifest.js';
import { hasSequenceEnding } from './endings.js';
import { STREAM_NAME } from './feed.js';

export interface StoredSource extends Source {
  /** What `--qualify-names` names it by: the absolute path that the file had. */
  path: string;
}

export interface StoredInput {
  /** As it was given. */
  folder: string;
  manifest: Manifest;
  sources: StoredSource[];
}

/** Without `sourcePaths`, they are among the `inputs`, which are in the same order. */
function findPaths({ sources, sourcePaths, inputs }: Manifest): string[] {
  let next = 0;
  return (
    sourcePaths ??
    sources.map(({ name }) => {
      const tail = sep + normalize(name).replace(/^(\.\.[\\/]|[\\/])+/, '');
      let at = next;
      while (at < inputs.length && !(sep + inputs[at].path).endsWith(tail)) at++;
      if (at === inputs.length) return name;
      next = at + 1;
      return inputs[at].path;
    })
  );
}

/** No checksum covers the manifest, and a gap between its sources would lose sequences. */
function hasAllSources({ sources, sourcePaths, sequenceCount, bothStrands }: Manifest): boolean {
  let end = 0;
  for (const source of sources) {
    if (source.firstSequence !== end || source.sequenceCount % (bothStrands ? 2 : 1)) return false;
    end += source.sequenceCount;
  }
  return end === sequenceCount && (sourcePaths ?? sources).length === sources.length;
}

/**
 * The index that a folder stands for. An index may also lie beside sequence files, as after
 * `egsa build DIR -o DIR`, and the folder then stands for those. `entries` are the names in it.
 */
export function findStoredInput(folder: string, entries: string[]): StoredInput | undefined {
  const others = entries.filter((name) => !INDEX_FILES.includes(name) && !name.startsWith('.'));
  if (others.some(hasSequenceEnding)) return undefined;
  if (others.length > 0 && !hasManifest(folder)) return undefined;
  const manifest = readManifest(folder);
  const isBeside = ({ path }: { path: string }): boolean =>
    path.startsWith(resolve(folder) + sep) &&
    !INDEX_FILES.includes(basename(path)) &&
    fs.existsSync(path);
  if (others.length > 0 && manifest.inputs.some(isBeside)) return undefined;

  if (!hasAllSources(manifest)) {
    throw damagedPart(folder, 'manifest', 'its sources and its sequences disagree');
  }
  const paths = findPaths(manifest);
  const sources = manifest.sources.map((source, at) => {
    const isNameless =
      (source.format === 'records' || source.name === STREAM_NAME) && paths[at] === source.name;
    return { ...source, path: isNameless ? resolve(folder) : paths[at] };
  });
  return { folder, manifest, sources };
}
