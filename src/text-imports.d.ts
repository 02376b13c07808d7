// Templates are bundled as text, so a copy of the built Action needs no other files.
declare module "*?raw" {
  const text: string;
  export default text;
}
