// Copies a kernel's results into one column of a wider texture.
void main()
{
  out_color = texelFetch(source, ivec2(gl_FragCoord.xy) - ivec2(push_left, 0), 0);
}
