package private

// Compliance is the key of a netlist.Change that limits a voltage source as an instrument does. Its values are the most
// current that the source delivers and the most that it takes. No deck can give this key, since decks are read in lower case.
const Compliance = "Compliance"
