/** Which contracts the user asks for, and how they are to be deployed. */
export interface Selection {
  /** `Name` or `File.sol:Name`. By default every concrete contract in the user's own files. */
  contract?: string[];
  /** The constructor's arguments as text, such as `"Token", 1e18, [alice, bob]`, and the wei sent with them. */
  args?: string;
  value?: string;
}
