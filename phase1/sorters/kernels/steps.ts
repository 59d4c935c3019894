/** Tells the wrapper that the next of the sorter's named steps begins. */
export declare function nextStep(): void;
