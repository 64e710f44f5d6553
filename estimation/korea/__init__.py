"""The parts of the methods of Ock et al. 2016."""
