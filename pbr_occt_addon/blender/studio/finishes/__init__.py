"""Named materials, such as brushed steel, and the rules that give them to parts."""
