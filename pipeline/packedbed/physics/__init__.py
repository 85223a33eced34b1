"""Pure functions of numbers and arrays: mixing models, back-mixing and mass transfer."""
