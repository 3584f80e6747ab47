// Marks the texels whose lanes, weighed and added, lie in a range.
void main()
{
  float value = dot(source(HERE * push_spacing), push_lanes);
  if (!(value >= push_range.x && value < push_range.y)) {
    discard;
  }
}
