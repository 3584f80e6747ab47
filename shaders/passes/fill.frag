void main()
{
  out_color = color;
}
