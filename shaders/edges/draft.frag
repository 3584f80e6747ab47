void main()
{
  out_color = push_color;
}
