// Added up, this counts the faces on each texel.
void main()
{
  out_color = vec4(1.0);
}
