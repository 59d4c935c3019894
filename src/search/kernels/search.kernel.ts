export { setSymbolBits } from '../../../core/kernels/packed';
export { setRowLayout } from '../../store/kernels/row-layout';
export { listQueries, searchBlock, setIndex, setQueries, sortByBlock } from './sweep';
