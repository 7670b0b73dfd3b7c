"""What each proved claim says, as a formula. No file here holds a proof."""
