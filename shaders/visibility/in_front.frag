// What lies before a depth map's near plane, flattened onto it.
void main()
{
  if (clip_depth > -1.0) {
    discard;
  }
}
