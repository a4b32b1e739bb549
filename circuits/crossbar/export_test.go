package crossbar

// Deviation lets the tests see more digits than a summary prints.
var Deviation = deviation
