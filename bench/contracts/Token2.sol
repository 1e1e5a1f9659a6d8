pragma solidity ^0.5.0;

import "oz2/token/ERC20/ERC20Burnable.sol";
import "oz2/token/ERC20/ERC20Detailed.sol";
import "oz2/token/ERC20/ERC20Mintable.sol";
import "oz2/token/ERC20/ERC20Pausable.sol";

contract Token2 is ERC20Detailed, ERC20Mintable, ERC20Burnable, ERC20Pausable {
    constructor(string memory name, uint256 supply) public ERC20Detailed(name, "TWO", 18) {
        _mint(msg.sender, supply * 10**uint256(decimals()));
    }
}
