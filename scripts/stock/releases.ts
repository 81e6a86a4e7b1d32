/** The releases that ship with the package. To add one, list it here and run the three scripts of this folder. */
export const STOCK_RELEASES = '1.14.6 1.15.2 1.16.1 1.17.1 1.18.1 1.19.1 1.20.0 1.20.1 2.0.0 2.1.1 2.2.0 2.3.0'.split(
  ' ',
);
