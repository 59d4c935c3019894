export { createDictionaryLayout } from './dictionary-rows';
export { createParseSuffixes, nameOccurrences, rehearseSort, sortSuffixes } from './parse-suffixes';
export { invert, linkNeighbours, listEntries, measureLcps } from './parse-suffixes';
export { countPhrases, createSurvey, surveyRows } from './survey';
