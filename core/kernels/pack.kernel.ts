export { packText, setSymbolBits } from './packed';
