export { scan, setLane, startPiece, takeHits } from './lane';
export { addSeed, setQuery } from './query';
export { addTable, dropRetired, link, setSeeds } from './table';
