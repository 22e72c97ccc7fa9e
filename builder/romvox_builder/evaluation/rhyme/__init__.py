"""A rhyme test for Romanian, after the Modified Rhyme Test."""
