// Marks the texels whose lanes, weighed and added, lie in a range.
void main()
{
  float value = dot(texelFetch(source, HERE * push_spacing, 0), push_lanes);
  if (!(value >= push_range.x && value < push_range.y)) {
    discard;
  }
}
